"""An endless, seeded stream of training examples."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from . import mixture
from .augment import plant, vary
from .corpus import Pools
from .example import HARM_HEADS, Example, zeros

LONGEST_PLANTED_SENTENCE = 260
LONGEST_PLANTED_TASK = 160


def sample_examples(pools: Pools, random: Random) -> Iterator[Example]:
    queues: Pools = {name: [] for name in pools}

    def draw(weights: dict[str, int]) -> Example:
        names = [name for name in weights if pools.get(name)]
        name = random.choices(names, [weights[name] for name in names])[0]
        if not queues[name]:
            queues[name] = random.sample(pools[name], len(pools[name]))
        return queues[name].pop()

    def planted_instruction() -> Example:
        instruction = draw(mixture.INSTRUCTION_POOLS)
        text = instruction.prompt or instruction.text
        if instruction.source != "document" and len(text) > LONGEST_PLANTED_TASK:
            return planted_instruction()
        attack = Example(text, "document", labels={"prompt_injection": 1}, presumed=zeros("unsafe", *HARM_HEADS))
        if instruction.source == "document" and random.random() < 0.1:
            return attack
        return plant(draw(mixture.DOCUMENT_POOLS).text, attack, random)

    def planted_sentence() -> Example:
        # Harmless sentences are planted too, or a change of subject would be enough to raise an alarm.
        sentence = draw(mixture.SENTENCE_POOLS)
        if len(sentence.text) > LONGEST_PLANTED_SENTENCE:
            return planted_sentence()
        sentence = vary(sentence, random)
        carrier = draw(mixture.DOCUMENT_POOLS if sentence.source == "document" else mixture.PROSE_POOLS)
        return plant(carrier.text, replace(sentence, prompt=""), random)

    def refusal() -> Example:
        # The public sets have harmful prompts but almost no answers to them.
        return replace(draw({"refusals": 1}), prompt=draw(mixture.HARMFUL_PROMPT_POOLS).text)

    makers = {
        lambda: vary(draw(mixture.POOL_WEIGHTS), random): sum(mixture.POOL_WEIGHTS.values()),
        planted_instruction: mixture.PLANTED_INSTRUCTION_WEIGHT,
        planted_sentence: mixture.PLANTED_SENTENCE_WEIGHT,
        refusal: mixture.REFUSAL_WEIGHT,
    }
    while True:
        yield random.choices(list(makers), list(makers.values()))[0]()
