"""What the operators have in common. Their refusals become reports."""

from collections.abc import Callable, Iterable
from typing import cast

from bpy.types import Event, Operator

from ...core.errors import Error, some_of
from ...core.memory import within_memory
from ..settings.model_holders import Holder, can_shade
from ..types import Context, OperatorResult


def warn_of_linked(operator: Operator, changed: Iterable[Holder]) -> None:
    if linked := [each.name for each in changed if each.library]:
        operator.report({"WARNING"}, f"Linked data loses this when the file closes: {some_of(linked)}")


class OnObject:
    @classmethod
    def poll(cls, context: Context) -> bool:
        return can_shade(context.object)


class RefusingOperator:
    report: Callable[..., None]

    def run(self, context: Context) -> None:
        raise NotImplementedError

    def execute(self, context: Context) -> OperatorResult:
        try:
            with within_memory():
                self.run(context)
        except Error as refusal:
            self.report({"ERROR"}, str(refusal))
            return {"CANCELLED"}
        return {"FINISHED"}


class AskingOperator(RefusingOperator):
    """Shows its properties first."""

    def invoke(self, context: Context, event: Event) -> OperatorResult:
        return context.window_manager.invoke_props_dialog(cast(Operator, self))


class SavingOperator(RefusingOperator):
    """Asks for its `filepath` first."""

    default_name: str
    filepath: str

    def invoke(self, context: Context, event: Event) -> OperatorResult:
        self.filepath = self.filepath or self.default_name
        context.window_manager.fileselect_add(cast(Operator, self))
        return {"RUNNING_MODAL"}
