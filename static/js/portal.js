import { startClock } from "./clock.js";
import { refresh } from "./regions.js";
import { listen } from "./socket.js";
import "./ticket.js";
import { tellOfOffers } from "./toasts.js";

// Opening hours and deadlines pass with no event, and always on a whole minute.
startClock(refresh);
listen((changes) => {
  tellOfOffers(changes);
  refresh();
});

const form = document.querySelector("form[data-focus]");
(form?.querySelector("[aria-invalid=true]") ?? form?.querySelector("input:not([type=hidden]), select"))?.focus();
