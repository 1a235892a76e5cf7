// Light or dark: the system's choice, unless the operator has made the other one.

const system = matchMedia("(prefers-color-scheme: dark)");

function systemTheme() {
  return system.matches ? "dark" : "light";
}

function apply() {
  document.documentElement.dataset.theme = localStorage.getItem("theme") ?? systemTheme();
  dispatchEvent(new Event("themechange"));
}

export function followTheme() {
  system.onchange = apply;
  apply();
}

export function toggleTheme() {
  const next = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  if (next === systemTheme()) {
    localStorage.removeItem("theme");
  } else {
    localStorage.setItem("theme", next);
  }
  apply();
}
