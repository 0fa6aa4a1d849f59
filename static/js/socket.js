// Tells the page when the books have changed. It resumes from the last event that it saw.

const TRY_LATER = 1013;
const NOT_SIGNED_IN = 4401;
const SILENCE_MILLISECONDS = 20_000;
const LONGEST_WAIT_MILLISECONDS = 10_000;

const indicator = document.getElementById("connection");
const positions = new Map(document.body.dataset.positions.split(",").map((each) => each.split(":")));

export function listen(onChange, failures = 0) {
  const after = [...positions].map((each) => each.join(":")).join(",");
  const socket = new WebSocket(`${location.origin.replace("http", "ws")}/ws/?streams=${[...positions.keys()]}&after=${after}`);
  let watchdog = setTimeout(reconnect, SILENCE_MILLISECONDS);

  function reconnect(state = "lost") {
    clearTimeout(watchdog);
    socket.onmessage = socket.onclose = null;
    socket.close();
    show(state);
    const wait = Math.min(500 * 2 ** failures, LONGEST_WAIT_MILLISECONDS) * (0.5 + Math.random() / 2);
    setTimeout(() => listen(onChange, failures + 1), wait);
  }

  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    clearTimeout(watchdog);
    watchdog = setTimeout(reconnect, SILENCE_MILLISECONDS);
    failures = 0;
    show("live");
    if (message.type === "reset") location.reload();
    if (message.type === "event") {
      positions.set(message.stream, message.number);
      if (message.changes.length) onChange(message.changes);
    }
  };
  socket.onclose = ({ code }) => (code === NOT_SIGNED_IN ? location.reload() : reconnect(code === TRY_LATER ? "away" : "lost"));
}

function show(state) {
  if (indicator.textContent === indicator.dataset[state]) return;
  indicator.dataset.state = state;
  indicator.textContent = indicator.dataset[state];
}
