"""Some tags at other proof-test intervals: in one watched part, and in all the others that use them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from silforge.analysis.allocation.requirements import meets_all
from silforge.analysis.decisions.watch import Outlook, Standing, Watch, Watches
from silforge.analysis.quantify.input_values import InputValues
from silforge.analysis.results.progress import steps
from silforge.analysis.results.study import Result
from silforge.analysis.variation.coincidences import tests_meet
from silforge.study.checks.hardware import check_hardware
from silforge.study.errors import KeyPath, StudyError
from silforge.study.inputs import with_values
from silforge.study.sections.hardware import channel_values
from silforge.study.sections.model import Study


class Retest(NamedTuple):
    """What gets another interval. Days of first tests, partial tests and overhauls stay."""

    tags: tuple[str, ...]
    function: str | None = None
    """The one for which it is sought. Its own `proof_test` follows, if it is for all its tags or would be shorter."""
    whole: bool = False

    def applied(self, study: Study, hours: float) -> Study:
        """The study with that interval. It is not checked."""
        paths: list[KeyPath] = [("subsystems", tag) for tag in self.tags]
        paths += [("subsystems", t, "channels", n) for t in self.tags for n in range(len(study.subsystems[t].channels))]
        if self.function and (own := study.functions[self.function].proof_test) and (self.whole or hours > own):
            paths.append(("functions", self.function))
        return with_values(study, {(*path, "proof_test"): hours for path in paths})


class Trials:
    """One watched part at any interval. Estimates are tried first, and each stands for the intervals that it covers."""

    def __init__(self, laboratory: "Laboratory", watch: Watch, retest: Retest) -> None:
        self.laboratory, self.watch, self.retest = laboratory, watch, retest
        self.outlooks: dict[float, Outlook] = {}
        self._standings: dict[float, Standing] = {}
        self.by_plain_runs = False

    def is_refuted(self, hours: float) -> bool:
        """Whether a plain run fails an interval that was taken to hold. If so, all get plain runs from now on."""
        if self.by_plain_runs or not self.watch.may_be_refuted:
            return False
        found = self.watch.standing(self.retest.applied(self.watch.study, hours), self.retest.function, plain=True)
        own = found.functions.get(self.retest.function or "")
        if found.lost or (own and not meets_all(own)):
            self.by_plain_runs, self._standings = True, {}
        return self.by_plain_runs

    def standing(self, hours: float) -> Standing:
        """The exact figures. An interval that makes the study invalid has none, and loses by that error."""
        if hours not in self._standings:
            study = self.retest.applied(self.watch.study, hours)
            try:
                if problems := check_hardware(study):
                    raise StudyError(problems)
                self._standings[hours] = self.watch.standing(study, self.retest.function, self.by_plain_runs)
            except StudyError as error:
                self._standings[hours] = Standing({}, error.problems[0].message, {})
        return self._standings[hours]

    def pfd(self, hours: float, function: str) -> float | None:
        """One function's exact PFD."""
        if hours in self._standings:
            return self._standings[hours].functions[function].achieved.pfd
        return self.watch.pfd(self.retest.applied(self.watch.study, hours), function)

    def outlook(self, hours: float) -> Outlook | None:
        """The estimate, where one can be made."""
        if hours not in self.outlooks and self.watch.can_be_estimated:
            study = self.retest.applied(self.watch.study, hours)
            if not (self.is_bypassed and check_hardware(study)):
                self.outlooks[hours] = self.watch.outlook(study, self.retest.function)
        return self.outlooks.get(hours)

    @cached_property
    def _moved(self) -> list[str]:
        """The tags, and the votes that hold them."""
        structure, tags = self.watch.structure, self.retest.tags
        return [*tags, *(vote for vote in structure.votes if not set(tags).isdisjoint(structure.tags([vote])))]

    @cached_property
    def is_bypassed(self) -> bool:
        """Whether each test takes something out, so that testing more often can be worse."""
        study = self.watch.study
        moved = [study.subsystems[name] for name in self._moved]
        channels = (given for each in moved for given in channel_values(each, study.devices))
        return any(each.bypass_per_test for each in moved) or any(given.get("bypass_per_test") for given in channels)

    @cached_property
    def days_matter(self) -> bool:
        """Whether the tags back up other tested things here."""
        return tests_meet(self.watch.structure, self.retest.tags)

    def is_no_worse(self, shorter: float, longer: float) -> bool:
        """Whether no mean PFD is higher at one interval than at another. The days of other tests cannot double one."""
        if shorter >= longer or self.is_bypassed:
            return shorter == longer
        return 2 * shorter <= longer or all(self._pfd(name, shorter) <= self._pfd(name, longer) for name in self._moved)

    def _pfd(self, name: str, hours: float) -> float:
        pfds, beneath = self.laboratory.pfds, self.watch.structure.tags([name])
        if (key := (name, hours, *(tag for tag in self.retest.tags if tag in beneath))) not in pfds:
            pfds[key] = float(InputValues(self.retest.applied(self.watch.study, hours)).pfd(name))
        return pfds[key]

    def is_safe(self, hours: float, longest: float) -> bool:
        """Whether estimates show that nothing is lost. The first that is made is that of the `longest` interval."""
        self.outlook(longest)
        if any(each.safe and self.is_no_worse(hours, tried) for tried, each in self.outlooks.items()):
            return True
        return bool((outlook := self.outlook(hours)) and outlook.safe)


class Laboratory:
    """The trials of one study. Every user of a shared tag asks the same of the others, so the answers are kept."""

    def __init__(self, result: Result) -> None:
        self.watches = Watches(result)
        self.pfds: dict[object, float] = {}
        self._trials: dict[tuple[Watch, Retest], Trials] = {}
        self._in_doubt: dict[tuple[str, float], list[Trials]] = {}

    def trials(self, watch: Watch, retest: Retest) -> Trials:
        """Those of one part."""
        if (watch, retest) not in self._trials:
            self._trials[watch, retest] = Trials(self, watch, retest)
        return self._trials[watch, retest]

    def of_tag(self, tag: str) -> Iterator[Trials]:
        """Every part that uses a tag, with that tag alone changed."""
        return (self.trials(watch, Retest((tag,))) for watch in self.watches.of_tag(tag))

    def in_doubt(self, tag: str, hours: float, longest: float) -> list[Trials]:
        """Those of them in which an interval may lose something."""
        if (tag, hours) not in self._in_doubt:
            users = steps(self.of_tag(tag), f"Users of {tag}", len(self.watches.of_tag(tag)))
            self._in_doubt[tag, hours] = [each for each in users if not each.is_safe(hours, longest)]
        return self._in_doubt[tag, hours]


class OtherUsers:
    """The parts, beside one, that use any of some tags."""

    def __init__(self, laboratory: Laboratory, own: Watch, tags: Sequence[str]) -> None:
        self.laboratory, users = laboratory, {tag: laboratory.watches.of_tag(tag) for tag in tags}
        *fewer, most = sorted(tags, key=lambda tag: len(users[tag]))
        listed = dict.fromkeys(watch for tag in fewer for watch in users[tag])
        self._few = [
            laboratory.trials(watch, Retest(tuple(tag for tag in tags if tag in watch.study.subsystems)))
            for watch in listed
            if not watch.items <= own.items
        ]
        self._taken = {*listed, *(watch for watch in users[most] if watch.items <= own.items)}
        self._shared = most if not self._taken.issuperset(users[most]) else None
        """The tag that most parts use. Those that use no other of the tags are asked about it alone."""

    def __iter__(self) -> Iterator[Trials]:
        yield from self._few
        yield from self._rest(self.laboratory.of_tag(self._shared) if self._shared else ())

    def _rest(self, trials: Iterable[Trials]) -> Iterator[Trials]:
        return (each for each in trials if each.watch not in self._taken)

    def lost(self, hours: float, longest: float) -> str | None:
        """The first thing that an interval loses in any of them."""
        doubted = [each for each in self._few if not each.is_safe(hours, longest)]
        doubted += self._rest(self.laboratory.in_doubt(self._shared, hours, longest) if self._shared else ())
        return next(filter(None, (each.standing(hours).lost for each in doubted)), None)
