// Cuts the line into XBee API frames (mode 2), and sends each with a good checksum as a message.
const state = context.get("state") || { body: [],  escaped: false, inFrame: false };
context.set("state", state);
const frames = [];
for (let byte of msg.payload) {
  if (byte === 0x7e) {
    state.body = [];
    state.escaped = false;
    state.inFrame = true;
  } else if (byte === 0x7d) {
    state.escaped = true;
  } else if (state.inFrame) {
    const body = state.body;
    body.push(state.escaped ? byte ^ 0x20 : byte);
    state.escaped = false;
    if (body.length > 2 && body.length === body[0] * 256 + body[1] + 3) {
      state.inFrame = false;
      const frame = body.slice(2);
      if (frame.reduce((sum, next) => sum + next) % 256 === 0xff) frames.push({ payload: frame });
    }
  }
}
return [frames];
