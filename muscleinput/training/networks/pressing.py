"""What the networks share that tell both which finger presses and how hard."""

from dataclasses import replace

from muscleinput.training.networks.augmentation import vary_wearing
from muscleinput.training.networks.base import Batch, Net, Windows

_STEPS_PER_SECOND, _FEWEST_STEPS = 7, 120


class PressNet(Net):
    classifies = regresses = True

    def prepare(self, windows: Windows) -> None:
        if not self.task.classes:  # trained for longer, it learns a few squeezes by heart
            enough = max(_FEWEST_STEPS, round(_STEPS_PER_SECOND * windows.seconds))
            self.recipe = replace(self.recipe, steps=min(self.recipe.steps, enough))

    def augment(self, batch: Batch) -> Batch:
        if not self.task.targets:
            return super().augment(batch)
        # The level of all channels together is what tells the force, so only their balance may vary.
        return batch._replace(windows=vary_wearing(batch.windows, effort=0, contact=0.2))
