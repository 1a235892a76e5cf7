// Makes of a frame of I/O samples the same points as the gateway does.
const frame = msg.payload;
if (frame[0] !== 0x83) return null;
const id = (frame[1] * 256 + frame[2]).toString(16).padStart(4, "0");
const timestamp = Date.now() * 1000;
const tags = { gateway: "load", node: id };
const points = [{ measurement: "node_report", tags, fields: { rssi_dbm: -frame[3] }, timestamp }];
for (let input = 0, at = 8; input < 6; input++) {
  if (frame[6] & (2 << input)) {
    points.push({
      measurement: "reading",
      tags: { gateway: "load", node: id, channel: "adc" + input },
      fields: { value: frame[at++] * 256 + frame[at++] },
      timestamp,
    });
  }
}
msg.payload = points;
return msg;
