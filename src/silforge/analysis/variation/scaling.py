"""A study's figures with some tags made better or worse, so that their votes and common causes follow."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from silforge.analysis.quantify.arrays import Value, plain
from silforge.analysis.quantify.hardware import with_channels
from silforge.analysis.quantify.input_values import InputValues
from silforge.methods.voting import Channel, Group
from silforge.study.structure import Structure


class ScaledValues(InputValues):
    """`factors` multiply tags' dangerous rates or PFDs. `pfds` stand in place of the PFDs of tags without rates."""

    def __init__(self, structure: Structure, factors: Mapping[str, Value], pfds: Mapping[str, Value]) -> None:
        super().__init__(structure.study, structure=structure)
        self.factors, self.pfds = factors, pfds

    def stated_pfd(self, block: str) -> Value:
        pfd = self.pfds[block] if block in self.pfds else super().stated_pfd(block)
        return plain(np.minimum(pfd * self.factors.get(block, 1.0), 1.0))

    def rates(self, name: str) -> Group:
        group = super().rates(name)
        if name not in self.factors:
            return group
        factor = plain(self.factors[name])

        def scaled(channel: Channel) -> Channel:
            return replace(channel, lambda_du=channel.lambda_du * factor, lambda_dd=channel.lambda_dd * factor)

        return self.kept(("scaled", name), lambda: with_channels(group, scaled))
