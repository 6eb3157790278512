// Redraws the sample as the layout is edited. Without scripts, a button does the same.
const form = document.querySelector("#action");
const sample = document.querySelector("#sample");
const button = form.querySelector("button[name=sample]");
let timer;
let lastAsked = 0;

async function redraw() {
  const asked = ++lastAsked;
  const body = new FormData(form);
  body.set("sample", "1");
  try {
    const answer = await fetch(location.href, { method: "POST", body });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    if (asked === lastAsked) {
      sample.replaceChildren(...page.querySelector("#sample").childNodes);
      button.hidden = true;
    }
  } catch {
    // An outdated sample would mislead, so it gives way to the button.
    sample.replaceChildren();
    button.hidden = false;
  }
}

form.addEventListener("input", (event) => {
  const nextRow = event.target.closest(".line-field")?.nextElementSibling;
  if (nextRow) nextRow.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(redraw, 300);
});
// As a plain button, it leaves the Enter key to "Save".
button.type = "button";
button.addEventListener("click", redraw);
button.hidden = true;
