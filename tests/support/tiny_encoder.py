"""An encoder of Whisper's shape with random weights, a plain version of it, and a model with a head on it."""

from dataclasses import replace

import numpy as np
from safetensors.numpy import save_file
from scipy import special

from asr.acoustic.encoder.head import Head, HeadNetwork, Standardizer
from asr.acoustic.encoder.weights import describe_encoder
from asr.acoustic.model import FROM_DEFAULT_ENGINE

WIDTH, HEADS, LAYERS = 128, 2, 2


def tensors(seed=0):
    rng = np.random.default_rng(seed)
    shapes = {"conv1": (WIDTH, 80, 3), "conv2": (WIDTH, WIDTH, 3)}
    for layer in range(LAYERS):
        shapes |= {f"layers.{layer}.self_attn.{name}_proj": (WIDTH, WIDTH) for name in ("q", "k", "v", "out")}
        shapes |= {f"layers.{layer}.fc1": (2 * WIDTH, WIDTH), f"layers.{layer}.fc2": (WIDTH, 2 * WIDTH)}
        shapes |= {f"layers.{layer}.{name}_layer_norm": (WIDTH,) for name in ("self_attn", "final")}
    made = {"embed_positions.weight": rng.normal(0, 0.1, (1500, WIDTH))}
    for name, shape in shapes.items():
        made[f"{name}.weight"] = rng.normal(0, np.prod(shape[1:]) ** -0.5, shape)
        if not name.endswith("k_proj"):
            made[f"{name}.bias"] = rng.normal(0, 0.1, shape[0])
    return {name: tensor.astype(np.float32) for name, tensor in made.items()}


def save(folder, seed=0, prefix="model.encoder."):
    folder.mkdir(exist_ok=True)
    save_file({prefix + name: tensor for name, tensor in tensors(seed).items()}, folder / "model.safetensors")
    return folder


def plain_outputs(weights, log_mel):
    """Each layer's output, in double precision, as the paper has it."""

    def gelu(x):
        return x * (1 + special.erf(x / np.sqrt(2))) / 2

    def convolve(name, x, stride):
        padded = np.pad(x, ((1, 1), (0, 0)))
        sums = [np.einsum("oik,ki->o", weights[f"{name}.weight"], padded[at : at + 3]) for at in range(len(x))]
        return gelu(np.array(sums)[::stride] + weights[f"{name}.bias"])

    def linear(name, x):
        return x @ weights[f"{name}.weight"].T + weights.get(f"{name}.bias", 0)

    def norm(name, x):
        standard = (x - x.mean(axis=1, keepdims=True)) / np.sqrt(x.var(axis=1, keepdims=True) + 1e-5)
        return standard * weights[f"{name}.weight"] + weights[f"{name}.bias"]

    hidden = convolve("conv2", convolve("conv1", log_mel.astype(float), 1), 2)
    hidden = hidden + weights["embed_positions.weight"][: len(hidden)]
    for layer in (f"layers.{index}." for index in range(LAYERS)):
        x = norm(layer + "self_attn_layer_norm", hidden)
        heads = zip(
            *(np.split(linear(f"{layer}self_attn.{name}_proj", x), HEADS, axis=1) for name in "qkv"), strict=True
        )
        attended = np.hstack([special.softmax(q @ k.T / np.sqrt(q.shape[1]), axis=1) @ v for q, k, v in heads])
        hidden = hidden + linear(layer + "self_attn.out_proj", attended)
        hidden = hidden + linear(layer + "fc2", gelu(linear(layer + "fc1", norm(layer + "final_layer_norm", hidden))))
        yield hidden


def with_head(model, encoder, share, deaf=False):
    """The model with an untrained head, which knows only the priors; or if it is `deaf`, always hears silence."""
    acoustics, statistics = model.acoustics, model.acoustics.statistics
    network = HeadNetwork.initial(WIDTH, len(statistics.senone_priors), len(statistics.state_priors), 8, 1, seed=0)
    network.senone_head[-1], network.state_head[-1] = statistics.senone_priors, statistics.state_priors
    if deaf:
        network.state_head[-1, :3] += 100
        network.senone_head[-1, acoustics.triphones.tree.reachable(acoustics.phones)[0]] += 100
    standardizer = Standardizer(np.zeros(WIDTH, np.float32), np.ones(WIDTH, np.float32))
    mean_posteriors = statistics.mean_posteriors[FROM_DEFAULT_ENGINE]
    head = Head(describe_encoder(str(encoder), (LAYERS,)), standardizer, network, mean_posteriors)
    return replace(
        model,
        acoustics=replace(acoustics, head=head),
        search=replace(model.search, head_share=share),
        calibrations=model.calibrations | {"large": model.calibrations["hybrid"]},
    )
