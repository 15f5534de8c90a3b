"""What the rules and lists that a block of templates names are."""

from collections.abc import Mapping
from dataclasses import dataclass

from hassil import expression as parsed
from hassil.intents import IntentData, Intents, RangeSlotList, SlotList, TextSlotList, TextSlotValue
from hassil.util import check_excluded_context, check_required_context


@dataclass(frozen=True, eq=False)
class Slot:
    """A use of a list. `values` is None if they cannot be heard."""

    name: str
    values: TextSlotList | RangeSlotList | None


class Scope:
    """The rules, lists and context of one block. Its own lists come first, then the home's, then the file's."""

    def __init__(self, intents: Intents, block: IntentData, home_lists: Mapping[str, SlotList]) -> None:
        self.is_english = intents.language.lower().startswith("en")
        self.unheard: dict[str, str] = {}  # the lists that were asked for in vain, each with the cause
        self._rules = intents.expansion_rules | block.expansion_rules
        self._lists = {**intents.slot_lists, **home_lists, **block.slot_lists}
        self._required = block.requires_context | ({"domain": sorted(block.name_domains)} if block.name_domains else {})
        self._excluded = block.excludes_context
        self._slots: dict[tuple[str, str], Slot] = {}

    def rule(self, reference: parsed.RuleReference) -> parsed.Expression:
        if reference.rule_name not in self._rules:
            raise ValueError(f"the expansion rule <{reference.rule_name}> is not defined")
        return self._rules[reference.rule_name].expression

    def slot(self, reference: parsed.ListReference) -> Slot:
        key = reference.list_name, reference.slot_name
        if key not in self._slots:
            self._slots[key] = Slot(reference.slot_name, self._values(reference))
        return self._slots[key]

    def allows(self, value: TextSlotValue) -> bool:
        """Context that a value lacks may come from elsewhere, such as the room that is spoken in."""
        has_required = check_required_context(self._required, value.context, allow_missing_keys=True)
        return has_required and check_excluded_context(self._excluded, value.context)

    def _values(self, reference: parsed.ListReference) -> TextSlotList | RangeSlotList | None:
        if bounds := reference.get_inline_range():
            return RangeSlotList(None, *bounds)
        values = self._lists.get(reference.list_name)
        if isinstance(values, TextSlotList | RangeSlotList):
            return values
        cause = "is a wildcard, and sayso takes no dictation" if values else "is not defined"
        self.unheard[reference.list_name] = cause
        return None
