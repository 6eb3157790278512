// Follows the work that a page waits for, then reloads it, unless that would lose some typing.
let typed = false;
addEventListener("input", () => (typed = true));

async function follow(card, shown) {
  const box = card.firstElementChild;
  try {
    const reply = await fetch(card.dataset.watch, { redirect: "manual" });
    if (reply.ok) {
      const html = await reply.text();
      // Left alone when nothing changed, so that a screen reader does not repeat it.
      if (html !== shown) box.innerHTML = shown = html;
    } else if (reply.status < 500) box.replaceChildren(); // expired, or signed out meanwhile
  } catch {
    // The server may be restarting: ask again.
  }
  if (box.querySelector("[data-active]")) setTimeout(follow, 700, card, shown);
  else if (!typed) location.reload();
}

for (const card of document.querySelectorAll("[data-watch]:has([data-active])")) {
  setTimeout(follow, 300, card);
}
