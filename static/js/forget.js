// Wipes the cost sheets of whoever is not signed in here. Signing out leads to a page that runs this.
const own = `downtick-costs:${document.querySelector("script[data-person]").dataset.person}:`;
for (const key of Object.keys(localStorage)) {
  if (key.startsWith("downtick-costs:") && !key.startsWith(own)) localStorage.removeItem(key);
}
