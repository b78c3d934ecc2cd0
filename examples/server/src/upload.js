// Sends the form without leaving the page, so that the file stays chosen for the next step.
const form = document.querySelector("#upload");
const report = document.querySelector("#report");

form.file.addEventListener("change", () => report.replaceChildren());
form.addEventListener("submit", async (event) => {
  if (event.submitter?.hasAttribute("formaction")) return;
  event.preventDefault();
  try {
    const response = await fetch(form.action, { method: "POST", body: new FormData(form) });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    report.replaceChildren(...page.querySelector("#report").childNodes);
  } catch {
    report.textContent = "The file could not be sent. If it has changed, choose it again.";
  }
});
