// Gathers points until there are 5,000 or a second has passed.
const state = context.get("state") || { points: [], timer: null };
context.set("state", state);
function flush() {
  clearTimeout(state.timer);
  node.send({ payload: state.points }, false);
  state.points = [];
}
if (state.points.length === 0) state.timer = setTimeout(flush, 1000);
state.points.push(...msg.payload);
if (state.points.length >= 5000) flush();
return null;
