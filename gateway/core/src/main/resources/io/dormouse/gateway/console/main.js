// Signs in, and then hands over to the shell.
import { events, hasToken, isReadOnly, Refusal, remember, signOut } from "./api.js";
import { h, paint } from "./dom.js";
import { field, messageOf, submitButton } from "./parts/forms.js";
import { openShell } from "./shell.js";
import { followTheme } from "./theme.js";

async function enter() {
  document.body.classList.toggle("read-only", await isReadOnly());
  events.addEventListener("refused", signOut);
  openShell();
}

/** @param {unknown} failure */
function explain(failure) {
  return failure instanceof Refusal && failure.status === 401
    ? "That is not this gateway's token."
    : messageOf(failure);
}

function askForToken(problem = "") {
  const token = h("input", {
    type: "password",
    required: true,
    pattern: "[ -~]+",
    autocomplete: "current-password",
  });
  const operator = h("input", { maxlength: 64, autocomplete: "username" });
  const error = h("p", { class: "error", role: "alert" }, problem);
  const form = h(
    "form",
    "card stack sign-in",
    h("img", { src: "logo.svg", alt: "", width: 44, height: 44 }),
    h("h1", {}, "Sign in to Dormouse"),
    field(
      "Token",
      token,
      "From http.token in the settings. Without that, the gateway's log says where it keeps the one it made.",
    ),
    field("Your name", operator, "Optional. It goes into the audit trail."),
    error,
    submitButton("Sign in"),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    remember(token.value.trim(), operator.value.trim());
    enter().catch((failure) => paint(error, explain(failure)));
  };
  document.body.replaceChildren(form);
  token.focus();
}

followTheme();
// A link may bring the token in its fragment, which a browser never sends.
addEventListener("hashchange", () => location.hash.startsWith("#token=") && location.reload());
const linked = /^#token=(.+)/.exec(location.hash)?.[1];
if (linked) {
  remember(decodeURIComponent(linked), "");
  history.replaceState(null, "", "#/");
}
if (hasToken()) {
  enter().catch((failure) => askForToken(explain(failure)));
} else {
  askForToken();
}
