// A link carries its code after the #, which a browser sends to no server, so no log can hold it.
function fill() {
  const code = new URLSearchParams(location.hash.slice(1)).get("code");
  if (!code) return;
  document.getElementById("id_code").value = code;
  // The redirect after a change of language keeps the # of the form's address.
  const languages = document.querySelector("form.languages");
  languages.action = new URL(location.hash, languages.action);
}

fill();
addEventListener("hashchange", fill);
