"""OTC trading: offers in the "Trades with CCP" mode."""
