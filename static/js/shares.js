// Adds up the shares as they are typed. The server checks the sum in any case.
const line = document.querySelector(".share-sum");
const inputs = [...document.querySelectorAll(".share input:not([type=hidden])")];

// A share may be typed in Arabic digits, with a decimal comma or with its percent sign.
function shareIn(input) {
  // Each set of Arabic digits starts at a multiple of 16, so the remainder is the digit's value.
  const western = input.value.replace(/[٠-٩۰-۹]/g, (digit) => digit.charCodeAt(0) % 16);
  return Number(western.replace(/[,٫]/, ".").replace(/[\s%٪]/g, ""));
}

function show() {
  const hundredths = inputs.reduce((sum, input) => sum + Math.round(100 * shareIn(input)), 0);
  const output = line.querySelector("output");
  output.textContent = Number.isNaN(hundredths) ? "?" : `${hundredths / 100}\u00a0%`;
  output.classList.toggle("off", hundredths !== 10000);
  line.hidden = false;
}

inputs.forEach((input) => input.addEventListener("input", show));
show();
