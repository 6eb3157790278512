// Adds up the shares as they are typed. The server checks the sum in any case.
const line = document.querySelector(".share-sum");
const inputs = [...document.querySelectorAll(".share input:not([type=hidden])")];

function show() {
  const hundredths = inputs.reduce((sum, input) => sum + Math.round(100 * input.value), 0);
  const output = line.querySelector("output");
  output.textContent = `${hundredths / 100}\u00a0%`;
  output.classList.toggle("off", hundredths !== 10000);
  line.hidden = false;
}

inputs.forEach((input) => input.addEventListener("input", show));
show();
