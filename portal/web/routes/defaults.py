"""The risk console, mandatory closing, porting, and the course of a default."""

from django.urls import path

from portal.web.pages import closing, defaults, drill, portings, risk_console

urlpatterns = [
    path("risk-console/", risk_console.console, name="risk-console"),
    path("risk-console/closing/<printable:code>/", closing.closing, name="closing"),
    path("risk-console/balancing/<printable:code>/", closing.balance, name="balance-account"),
    path("risk-console/auction/<printable:code>/", closing.open_auction, name="open-closing-auction"),
    path("risk-console/quotes/<serial:number>/take/", closing.take, name="take-closing-quote"),
    path("risk-console/auctions/<serial:number>/cancel/", closing.cancel, name="cancel-closing-auction"),
    path("console/drill/", drill.steps, name="drill"),
    path("console/drill/play/", drill.play, name="play-drill"),
    path("balancing-trades/", closing.balancing_trades, name="balancing-trades"),
    path("portings/", portings.portings, name="portings"),
    path("portings/new/", portings.apply, name="apply-for-porting"),
    path("portings/<serial:number>/", portings.porting, name="porting"),
    path("portings/<serial:number>/consent/", portings.consent, name="consent-to-porting"),
    path("portings/<serial:number>/decline/", portings.decline, name="decline-porting"),
    path("portings/<serial:number>/withdraw/", portings.withdraw, name="withdraw-porting"),
    path("portings/<serial:number>/execute/", portings.execute, name="execute-porting"),
    path("defaults/", defaults.defaults, name="defaults"),
    path("defaults/new/", defaults.propose, name="propose-default"),
    path("defaults/<serial:number>/", defaults.default, name="default"),
    path("defaults/<serial:number>/declare/", defaults.declare, name="declare-default"),
    path("defaults/<serial:number>/withdraw/", defaults.withdraw, name="withdraw-default"),
    path("defaults/<serial:number>/close-out/", defaults.close_out, name="close-out"),
    path("defaults/<serial:number>/waterfall/", defaults.apply_waterfall, name="apply-waterfall"),
    path("defaults/<serial:number>/recovery/", defaults.record_recovery, name="record-recovery"),
]
