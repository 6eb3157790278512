// Keeps a job's page up to date without reloading it, then opens what the job made.
const box = document.getElementById("job");
let shown;

async function poll() {
  try {
    const reply = await fetch("?part", { redirect: "manual" });
    if (reply.type === "opaqueredirect") return location.reload(); // signed out meanwhile
    const html = reply.ok ? await reply.text() : shown;
    // Left alone when nothing changed, so that a screen reader does not repeat it.
    if (html !== shown) box.innerHTML = shown = html;
  } catch {
    // The server may be restarting: ask again.
  }
  const result = box.querySelector("[data-follow]");
  if (result) location.replace(result.href);
  else if (box.querySelector("[data-active]")) setTimeout(poll, 700);
}

setTimeout(poll, 300);
