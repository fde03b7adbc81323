"""Small neural networks on features of two kinds: each case's own, and those that a table's cases share."""

from dataclasses import dataclass
from textwrap import fill

import numpy as np
import torch
from torch import Tensor, nn

from graphs import Array


@dataclass
class Recipe:
    hidden_layers: list[int]
    networks: int
    passes: int
    tables_a_step: int
    # In deviations. Noise keeps a network from leaning on fine differences, and from knowing a table again.
    own_noise: float
    shared_noise: float


def rounded(values: Tensor, digits: int) -> Tensor:
    """Numbers are rounded as they are written, so the scores and answers are those of the program."""
    return torch.tensor([float(f"{value:.{digits}g}") for value in values.flatten()]).reshape(values.shape)


def input_limits(features: Tensor) -> Tensor:
    """A row for each feature: its least and greatest values, its mean and its deviation."""
    flat = features.flatten(0, -2)
    return rounded(torch.stack([flat.amin(0), flat.amax(0), flat.mean(0), flat.std(0) + 1e-6], 1), 4)


def standard_inputs(features: Array, limits: Tensor) -> Tensor:
    least, greatest, mean, deviation = limits.T
    return torch.tensor(features, dtype=torch.float32).clamp_(least, greatest).sub_(mean).div_(deviation)


class Network(nn.Module):  # type: ignore[misc]  # mypy does not read PyTorch
    def __init__(self, sizes: list[int]) -> None:
        super().__init__()
        self.layers = nn.ModuleList(nn.Linear(a, b) for a, b in zip(sizes, sizes[1:]))

    def forward(self, own: Tensor, shared: Tensor) -> Tensor:
        """Log odds, by table, case and output."""
        first, split = self.layers[0], own.shape[-1]
        sums = own @ first.weight[:, :split].T + (shared @ first.weight[:, split:].T + first.bias)[:, None]
        for layer in self.layers[1:]:
            sums = layer(sums.tanh())
        return torch.as_tensor(sums)

    def fit(self, own: Tensor, shared: Tensor, labels: Tensor, recipe: Recipe) -> None:
        optimiser = torch.optim.AdamW(self.parameters(), weight_decay=0.05)
        batch = recipe.tables_a_step
        steps = len(own) // batch
        schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 5e-3, recipe.passes * steps, pct_start=0.05)
        noise = recipe.own_noise * torch.randn(20 * batch, *own.shape[1:])  # Drawing it anew is slow.
        for _ in range(recipe.passes):
            for tables in torch.randperm(len(own))[:steps * batch].view(steps, -1):
                start = int(torch.randint(len(noise) - len(tables), ()))
                odds = self(own.index_select(0, tables).add_(noise[start:start + len(tables)]),
                            shared[tables] + recipe.shared_noise * torch.randn(len(tables), shared.shape[1]))
                optimiser.zero_grad()
                nn.functional.binary_cross_entropy_with_logits(odds, labels[tables]).backward()
                optimiser.step()
                schedule.step()
        for values in self.requires_grad_(False).parameters():
            values.copy_(rounded(values, 3))


class Ensemble:
    """Averages the log odds of a few networks, which disagree most where a table is unlike any simulation."""

    def __init__(self, own: Array, shared: Array, labels: Array, recipe: Recipe) -> None:
        self.limits = [input_limits(torch.as_tensor(each, dtype=torch.float32)) for each in (own, shared)]
        inputs = self.inputs(own, shared)
        torch.manual_seed(0)
        self.networks = [Network([own.shape[-1] + shared.shape[-1], *recipe.hidden_layers, labels.shape[-1]])
                         for _ in range(recipe.networks)]
        for network in self.networks:
            network.fit(inputs[0], inputs[1], torch.tensor(labels, dtype=torch.float32), recipe)

    def inputs(self, own: Array, shared: Array) -> list[Tensor]:
        return [standard_inputs(each, limits) for each, limits in zip((own, shared), self.limits)]

    def probabilities(self, own: Array, shared: Array) -> Array:
        """Of one table, by case and output."""
        inputs = self.inputs(own[None], shared[None])
        log_odds = torch.stack([network(*inputs)[0] for network in self.networks]).mean(0)
        return np.asarray(log_odds.sigmoid(), float)

    def as_cpp(self, name: str) -> str:
        arrays = {"inputs": torch.cat(self.limits)}
        for k, layers in enumerate(zip(*(network.layers for network in self.networks))):
            with_biases = [torch.column_stack([each.weight, each.bias]) for each in layers]
            arrays[f"layer_{k}"] = torch.stack(with_biases)
        text = ""
        for part, values in arrays.items():
            numbers = ", ".join(f"{value:g}" for value in values.flatten().tolist())
            text += f"\nconstexpr std::array<float, {values.numel()}> {name}_{part}{{\n"
            text += fill(numbers, 106, break_on_hyphens=False) + "};\n"
        inputs, *others = (f"{name}_{part}" for part in arrays)
        return text + (f"\nconstexpr Ensemble {name}_ensemble{{{len(self.networks)}, {inputs}, "
                       f"{{{', '.join(others)}}}}};\n")
