"""REPO and deposits, execution reports, and general collateral."""

from django.urls import path

from portal.web.pages import certificates, execution, repo, repo_registers

urlpatterns = [
    path("repo/", repo.repo, name="repo"),
    path("repo/books/<printable:code>/", repo.book, name="repo-book"),
    path("repo/preview/<printable:code>/", repo.preview, name="repo-preview"),
    path("repo/maturities/", repo_registers.maturities, name="maturities"),
    path("trades/<serial:number>/call/", repo_registers.call, name="call-repo"),
    path("repo/income/", repo_registers.income, name="repo-income"),
    path("repo/deposits/", repo_registers.deposit_register, name="repo-deposits"),
    path("repo/execution/", execution.execution, name="execution"),
    path("repo/execution/report/", execution.report, name="report-execution"),
    path("repo/execution/<serial:number>/withdraw/", execution.withdraw, name="withdraw-execution-report"),
    path("repo/certificates/", certificates.certificates, name="certificates"),
    path("repo/certificates/add/", certificates.add, name="add-to-pool"),
    path("repo/certificates/take/", certificates.take, name="take-from-pool"),
]
