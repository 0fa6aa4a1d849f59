"""Settings, the launcher, the timetable, the demo, scenarios, and the three doors: web, api and live."""
