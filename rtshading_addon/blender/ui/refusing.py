"""What the operators have in common. Their refusals become reports."""

from typing import Any

from ...core.errors import Error
from ..settings.model_holders import can_shade


class OnObject:
    @classmethod
    def poll(cls, context: Any) -> bool:
        return can_shade(context.object)


class RefusingOperator:
    report: Any

    def run(self, context: Any) -> None:
        raise NotImplementedError

    def execute(self, context: Any) -> Any:
        try:
            self.run(context)
        except Error as refusal:
            self.report({"ERROR"}, str(refusal))
            return {"CANCELLED"}
        return {"FINISHED"}


class AskingOperator(RefusingOperator):
    """Shows its properties first."""

    def invoke(self, context: Any, event: Any) -> Any:
        return context.window_manager.invoke_props_dialog(self)


class SavingOperator(RefusingOperator):
    """Asks for its `filepath` first."""

    default_name: str
    filepath: Any

    def invoke(self, context: Any, event: Any) -> Any:
        self.filepath = self.filepath or self.default_name
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}
