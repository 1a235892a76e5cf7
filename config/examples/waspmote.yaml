# Libelium Waspmotes that send ASCII frames, such as <=>..#serial#name#7#BAT:87#TC:-4.25#ACC:12;-40;1010#
# That gives the channels bat, tc, acc.1, acc.2 and acc.3. The frame's form is that of Libelium/waspmoteapi.
radios:
  - type: xbee
    port: /dev/ttyUSB0
    baud: 115200
stock-nodes:
  payload:
    format: text
    separator: "#"
    layouts:
      # The header is <=>, the frame's type (86 from a v15 board), its number of fields, and #.
      # The three fields without a channel pass over the serial number, the name and the sequence.
      - {starts-with: 3c 3d 3e 86, ends-with: "23", skip: 6, fields: [{}, {}, {}]}
      # The same from a v12 board.
      - {starts-with: 3c 3d 3e 80, ends-with: "23", skip: 6, fields: [{}, {}, {}]}
  scale:
    bat: {unit: "%"}
    tc: {unit: °C}
  battery: {input: bat, percent-per-count: 1}
http:
  listen: 127.0.0.1:8080
