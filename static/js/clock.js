// The market's clock. It runs on from the time that the server last gave.

const moscow = new Intl.DateTimeFormat("en-GB", { timeZone: "Europe/Moscow", timeStyle: "medium" });

export function startClock(onNewMinute) {
  let given, offset, minute;
  setInterval(() => {
    const clock = document.getElementById("clock");
    if ("frozen" in clock.dataset) return;
    const isGivenAnew = clock.dateTime !== given;
    if (isGivenAnew) [given, offset] = [clock.dateTime, Date.parse(clock.dateTime) - Date.now()];
    const now = Date.now() + offset;
    clock.textContent = moscow.format(now);
    const before = minute;
    minute = Math.floor(now / 60_000);
    if (minute !== before && !isGivenAnew) onNewMinute();
  }, 200);
}
