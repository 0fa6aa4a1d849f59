"""Reading. Whatever a person is shown passes through `scope.visible`."""
