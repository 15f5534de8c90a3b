"""The papers' equations, frame by frame in plain Python. It shares no code with `confidence`."""

from itertools import groupby
from math import acos, exp, log, pi, sqrt
from statistics import fmean, pvariance


def softmax(scores):
    return [exp(score) / sum(map(exp, scores)) for score in scores]


def entropy(probabilities):
    return -sum(p * log(p) for p in probabilities if p > 0)


def all_measures(segments, frames, arrays, options):
    a = {name: array.tolist() for name, array in arrays.items()}
    spans = [(phone, list(range(start, end))) for phone, start, end, _ in segments]
    path = [a["senone_scores"][t][a["senones"][t]] for t in range(frames)]
    parts = (sun(segments, spans, a, options), mengusoglu_and_rivlin(spans, path, a, options))
    return parts[0] | parts[1] | kwon(spans, path, a, options) | regions(spans, path, a, options)


def sun(segments, spans, a, o):
    def normalize(scores):
        scores = [o.acoustic_scale * score for score in scores]
        return [exp(score - max(scores)) for score in scores] if o.max_approximation else softmax(scores)

    def average(values):
        mean = (
            exp(fmean(log(max(v, 1e-30)) for v in values))
            if o.mean == "geometric"
            else fmean(max(v, 0) for v in values)
        )
        return log(max(mean, 1e-30)) if o.domain == "log" else mean

    def pooled(times):
        divisor = len(times) if o.scale == "duration" and o.segment != "frame" else 1
        return [sum(column) / divisor for column in zip(*(a["senone_scores"][t] for t in times), strict=True)]

    speech = [(t, row) for row, (_, times) in enumerate(spans) for t in times]
    key = {
        "frame": lambda f: f[0],
        "state": lambda f: (f[1], a["senones"][f[0]]),
        "phone": lambda f: f[1],
        "word": lambda f: segments[f[1]][3],
    }[o.segment]
    groups = [[t for t, _ in group] for _, group in groupby(speech, key)]
    states = [
        (normalize(a["senone_scores"][t])[a["senones"][t]], normalize(pooled(group))) for group in groups for t in group
    ]
    phones = []
    for (phone, times), scores in zip(spans, a["triphone_segment_scores"], strict=True):
        posteriors = normalize([score / (len(times) if o.scale == "duration" else 1) for score in scores])
        phones.append((posteriors[phone], posteriors))
    values = {}
    for level, units in (("state", states), ("phone", phones)):
        count, spreads = len(units[0][1]), [entropy(posteriors) for _, posteriors in units]
        posterior = values[f"{level}_posterior"] = average([own for own, _ in units])
        h1 = average([exp(-h) if o.domain == "log" else (count / exp(h) - 1) / (count - 1) for h in spreads])
        for form, value in (("h1", h1), ("h2", average([1 - h / log(count) for h in spreads]))):
            values[f"{level}_{form}"] = value
            values[f"{level}_posterior_{form}"] = o.alpha * posterior + (1 - o.alpha) * value
    best = softmax(
        [o.acoustic_scale * score / (len(speech) if o.scale == "duration" else 1) for score in a["nbest_scores"]]
    )
    sure = 1 - entropy(best) / log(len(best)) if len(best) > 1 else 1
    base = values["phone_posterior"]
    return values | {"nbest_entropy": base + log(sure) if o.domain == "log" else base * sure}


def mengusoglu_and_rivlin(spans, path, a, o):
    def from_gmm(t):
        return softmax(
            [
                max(states) + log(prior)
                for states, prior in zip(a["monophone_scores"][t], a["phone_priors"], strict=True)
            ]
        )

    at = from_gmm if o.posteriors == "gmm" else a["posteriors"].__getitem__
    means = a["mean_gmm_posteriors" if o.posteriors == "gmm" else "mean_posteriors"]
    frame_values = {
        "pcm": lambda t, q: log(at(t)[q]),
        "ppcm": lambda t, q: log(at(t)[q] / means[q]),
        "rpcm": lambda t, q: log(at(t)[q] / max(at(t))),
        "rppcm": lambda t, q: log(at(t)[q] / means[q] / max(p / mean for p, mean in zip(at(t), means, strict=True))),
        "ecm": lambda t, q: -entropy(at(t)),
        "acm1": lambda t, q: log(from_gmm(t)[q]),
    }
    values = {}
    for name, value in frame_values.items():
        values[name] = fmean(value(t, phone) for phone, times in spans for t in times)
        values["acm2" if name == "acm1" else f"{name}_pn"] = fmean(
            fmean(value(t, q) for t in times) for q, times in spans
        )
    paid = sum(len(times) for _, times in spans) if o.filler_weight == "frame" else 1
    return values | {"filler_loop": (sum(path) - sum(a["loop_scores"])) / paid}


def kwon(spans, path, a, o):
    def ratio(times, phone, scores):
        others = scores[:phone] + scores[phone + 1 :]
        anti = max(others) if o.anti == "best" else log(fmean(map(exp, others)))
        return 1 / (1 + exp(-o.slope * (sum(path[t] for t in times) - anti) / len(times)))

    def threshold(absolute, quantile):
        return ranked[round(quantile * (len(ranked) - 1))] if absolute is None else absolute

    ranked = sorted(path[t] for _, times in spans for t in times)
    centre = [fmean(column) for column in zip(*a["features"], strict=True)]
    features = [[x - mean for x, mean in zip(row, centre, strict=True)] for row in a["features"]]
    by_level = (
        [row for _, row in sorted(zip(a["levels"], features, strict=True))] if "levels" in a else sorted(features)
    )
    lead = min(spans[0][1][0], 10)
    quiet = features[:lead] if lead >= 3 else by_level[:3]
    silence = [fmean(column) for column in zip(*quiet, strict=True)]

    def dropped(t):
        dot = sum(x * s for x, s in zip(features[t], silence, strict=True))
        angle = acos(max(min(dot / sqrt(sum(x * x for x in features[t]) * sum(s * s for s in silence)), 1), -1))
        return path[t] > threshold(o.silence_threshold, o.silence_quantile) and angle < pi / 4

    def state_level(select_frames, select_states):
        phones, unlikely = [], threshold(o.state_threshold, o.state_quantile)
        for phone, times in spans:
            terms = []
            for state, run in groupby(times, a["states"].__getitem__):
                kept = [t for t in run if not (select_frames and dropped(t))]
                if kept and not (
                    select_states and len(kept) < o.short_state and fmean(path[t] for t in kept) < unlikely
                ):
                    scores = [
                        sum(a["monophone_scores"][t][q][state] for t in kept) for q in range(len(a["phone_priors"]))
                    ]
                    terms.append((ratio(kept, phone, scores), len(kept) * (o.middle_weight if state == 1 else 1)))
            if terms:
                phones.append(fmean(*zip(*terms, strict=True)))
        return fmean(phones) if phones else state_level(False, False)

    rows = zip(spans, a["monophone_segment_scores"], strict=True)
    return {
        "wllr": fmean(ratio(times, phone, scores) for (phone, times), scores in rows),
        "sllr": state_level(False, False),
        "sllr_frames": state_level(True, False),
        "sllr_frames_states": state_level(True, True),
    }


def regions(spans, path, a, o):
    def ratio(times):
        null = path if o.null_model == "hmm" else a["noise_scores"]
        return fmean(null[t] - a["speech_scores"][t] for t in times) if times else 0

    def likelihood(times):
        total = 0
        for column in zip(*(a["features"][t] for t in times), strict=True):
            mean, variance = fmean(column), pvariance(column)
            total += sum(-0.5 * (log(2 * pi * variance) + (x - mean) ** 2 / variance) for x in column)
        return total

    speech = {t for _, times in spans for t in times}
    silences = [list(run) for spoken, run in groupby(range(len(path)), speech.__contains__) if not spoken]
    absorbed, everything = [], [t for run in silences for t in run]
    for run in silences:
        penalty = o.bic_penalty * len(a["features"][0]) * log(len(run))
        bic = {
            i: likelihood(run[:i]) + likelihood(run[i:]) - likelihood(run) - penalty for i in range(10, len(run) - 9)
        }
        if bic and max(bic.values()) > o.bic_threshold:
            cut = max(bic, key=bic.get)
            absorbed += min(run[:cut], run[cut:], key=ratio)
    target = fmean(fmean(path[t] - a["filler_scores"][t] for t in times) for _, times in spans)
    limit = 1e9 if o.limit is None else o.limit
    plain, refined = min(ratio(everything), limit), min(ratio(absorbed or everything), limit)
    return {
        "target_llr": target,
        "nontarget_llr": plain,
        "nontarget_bic": refined,
        "target_nontarget": o.target_weight * target + (1 - o.target_weight) * plain,
        "target_nontarget_bic": o.target_weight * target + (1 - o.target_weight) * refined,
    }
