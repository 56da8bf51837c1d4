// Sends a file and shows how far it is: by bytes while it is read, then by the
// lines of the answer, which count the subscribers written. The last line is the result.

const byId = (id) => document.getElementById(id);

function show(stage, done, total) {
  byId("progress").hidden = false;
  byId("stage").textContent = stage;
  if (total) Object.assign(byId("bar"), { max: total, value: done });
  else byId("bar").removeAttribute("value");
}

function lastEvent(request) {
  if (request.status !== 200) return null;
  const line = request.responseText.split("\n").at(-2);
  return line ? JSON.parse(line) : null;
}

function finish(request) {
  const parse = (html) => new DOMParser().parseFromString(html, "text/html");
  const html = lastEvent(request)?.html;
  if (html) return byId("outcome").replaceChildren(...parse(html).body.childNodes);
  const failure = Object.assign(document.createElement("p"), { className: "callout bad sentence" });
  failure.textContent = parse(request.responseText).getElementById("failure")?.textContent ??
    "No answer came. If the file has changed since you chose it, choose it again. History says whether it was imported.";
  byId("outcome").replaceChildren(failure);
}

byId("import")?.addEventListener("submit", (event) => {
  event.preventDefault();
  const buttons = event.target.querySelectorAll("button");
  const mode = event.submitter.value;
  const request = new XMLHttpRequest();
  request.open("POST", `/console/import?${new URLSearchParams({ mode, format: byId("format").value })}`);
  request.setRequestHeader("X-Csrf-Token", event.target.dataset.csrf);
  request.upload.onprogress = ({ loaded, total }) => show(`Reading the file: ${Math.floor((100 * loaded) / total)}%`, loaded, total);
  request.upload.onload = () => show("Checking the file");
  request.onprogress = () => {
    const { done, total } = lastEvent(request) ?? {};
    if (total) show(`${mode === "import" ? "Writing" : "Comparing"}: ${done.toLocaleString("en")} of ${total.toLocaleString("en")} subscribers`, done, total);
  };
  request.onloadend = () => {
    byId("progress").hidden = true;
    buttons.forEach((button) => (button.disabled = false));
    event.submitter.focus();
    finish(request);
  };
  buttons.forEach((button) => (button.disabled = true));
  byId("outcome").replaceChildren();
  show("Reading the file");
  request.send(byId("file").files[0]);
});
