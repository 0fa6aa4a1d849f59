# Prometheus's rules for Novate. Each alarm has a runbook under its name in runbooks.md.
# Every web server tells the market's figures, so those are taken once for the job: give each market its own.
groups:
  - name: novate-market
    rules:
      - alert: DatabaseDown
        expr: min by (job) (novate_database_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The database takes no commands.", runbook: "runbooks.md#databasedown"}
      - alert: MigrationsUnapplied
        expr: max by (job) (novate_migrations_unapplied) > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The database is older than this version of Novate.", runbook: "runbooks.md#migrationsunapplied"}
      - alert: CommandsBlocked
        expr: max by (job) (novate_lock_wait_seconds) > 30
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "Commands are waiting for a lock.", runbook: "runbooks.md#commandsblocked"}
      - alert: RedisDown
        expr: min by (job) (novate_redis_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "Redis does not answer.", runbook: "runbooks.md#redisdown"}
      - alert: WorkerDown
        expr: min by (job) (novate_worker_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "No Celery worker is running.", runbook: "runbooks.md#workerdown"}
      - alert: BeatDown
        expr: min by (job) (novate_beat_up) == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "Celery beat is not running.", runbook: "runbooks.md#beatdown"}
      - alert: TickStalled
        expr: >-
          max by (job) (novate_tick_age_seconds) > 60
          unless on (job) (novate_database_up == 0 or novate_worker_up == 0 or novate_beat_up == 0)
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The timetable is not being checked.", runbook: "runbooks.md#tickstalled"}
      - alert: SessionOverdue
        expr: max by (job) (novate_session_overdue_seconds) > 120
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A session has not begun on time.", runbook: "runbooks.md#sessionoverdue"}
      - alert: SessionStuck
        expr: max by (job) (novate_session_idle_seconds) > 300
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "The running session makes no progress.", runbook: "runbooks.md#sessionstuck"}
      - alert: SessionFailed
        expr: max by (job) (novate_session_failures) > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A session has failed.", runbook: "runbooks.md#sessionfailed"}
      - alert: DailyRunFailed
        expr: max by (job) (novate_daily_run_failed) > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "The daily run has failed.", runbook: "runbooks.md#dailyrunfailed"}
      - alert: MarginCallOverdue
        expr: max by (job) (novate_margin_calls_overdue) > 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A margin call is past its deadline.", runbook: "runbooks.md#margincalloverdue"}
      - alert: DailyRunLate
        expr: max by (job) (novate_daily_runs_oldest_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The daily run is not calculated yet.", runbook: "runbooks.md#dailyrunlate"}
      - alert: ReportsFailing
        expr: max by (job) (novate_reports_failing) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A report could not be made.", runbook: "runbooks.md#reportsfailing"}
      - alert: ReportsLate
        expr: max by (job) (novate_reports_oldest_seconds) > 1800
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Reports are late.", runbook: "runbooks.md#reportslate"}
      - alert: LettersLate
        expr: max by (job) (novate_letters_oldest_seconds) > 600
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "E-mails are late.", runbook: "runbooks.md#letterslate"}
      - alert: JournalUnsealed
        expr: max by (job) (novate_unsealed_oldest_seconds) > 3600
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "A past day's journal is not sealed.", runbook: "runbooks.md#journalunsealed"}

  - name: novate-servers
    rules:
      - alert: WebServerDown
        expr: up{job=~"novate.*"} == 0
        for: 30s
        labels: {severity: critical}
        annotations: {summary: "A web server does not answer.", runbook: "runbooks.md#webserverdown"}
      - alert: FiguresUnread
        expr: novate_figures_unread > 0 and novate_database_up == 1 and novate_redis_up == 1
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "Some alarms are blind.", runbook: "runbooks.md#figuresunread"}
      - alert: CommandFaults
        expr: increase(novate_process_commands_total{outcome="fault"}[5m]) > 0
        for: 0s
        labels: {severity: critical}
        annotations: {summary: "Commands have ended in a fault.", runbook: "runbooks.md#commandfaults"}
      - alert: RequestFaults
        expr: increase(novate_process_request_seconds_count{status="5xx"}[5m]) > 0
        for: 0s
        labels: {severity: warning}
        annotations: {summary: "Requests have ended in an error of ours.", runbook: "runbooks.md#requestfaults"}
      - alert: CommandsSlow
        expr: histogram_quantile(0.95, rate(novate_process_batch_seconds_bucket[5m])) > 1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Commands are slow.", runbook: "runbooks.md#commandsslow"}
