import "./blotter.js";
import "./choosing.js";
import "./dealing.js";
import { startClock } from "./clock.js";
import { refresh } from "./regions.js";
import { listen } from "./socket.js";
import "./suggestions.js";
import "./ticket.js";
import { tellOfOffers, tellOfReports } from "./toasts.js";
import "./trials.js";

// Opening hours and deadlines pass with no event, and always on a whole minute.
startClock(refresh);
listen((changes) => {
  tellOfOffers(changes);
  tellOfReports(changes);
  if (changes.some(concernsThisPage)) refresh();
});

// A worker's progress on a report is no event either.
const PROGRESS_MILLISECONDS = 2000;
setInterval(() => document.querySelector("[data-unfinished]") && refresh(), PROGRESS_MILLISECONDS);

// Away from the blotter, only the number of open auctions is shown.
const knownRequests = new Set();
function concernsThisPage({ kind, id, status }) {
  if (kind !== "request" || status !== "open" || document.getElementById("blotter")) return true;
  return !knownRequests.has(id) && Boolean(knownRequests.add(id));
}

const form = document.querySelector("form[data-focus]");
(form?.querySelector("[aria-invalid=true]") ?? form?.querySelector("input:not([type=hidden]), select"))?.focus();
document.querySelector(".rail [aria-current]")?.scrollIntoView({ block: "nearest" });
