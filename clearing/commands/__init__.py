"""Every business action of the clearing house, and `execute`, which alone carries them out."""

from clearing.commands.path.books import Books
from clearing.commands.path.command import COMMANDS, Answer, Command, Request, Result
from clearing.commands.path.execute import execute, perform, submit
from clearing.commands.path.needs import Needs

__all__ = ["COMMANDS", "Answer", "Books", "Command", "Needs", "Request", "Result", "execute", "perform", "submit"]
