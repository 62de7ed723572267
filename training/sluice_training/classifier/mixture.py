"""How many examples each pool contributes, relative to the others. Size alone would teach little but tweets."""

# fmt: off
POOL_WEIGHTS = {
    # The project's own rows fill the thin classes.
    "written+": 62, "written-": 90, "written-scarce": 16, "templates+": 58, "templates-": 76,
    # Harmful requests, and harmless ones that look like them.
    "wildguard+": 32, "wildguard-": 28, "aegis+": 20, "aegis-": 4, "ailuminate+": 30, "mlcommons-v05+": 7,
    "strongreject+": 5, "advbench+": 6, "harmbench+": 4, "catqa+": 9, "aart+": 12, "xsafety+": 4,
    "coconot-": 16, "security-questions-": 4,
    # Abuse.
    "civil-comments+": 16, "jigsaw+": 10, "jigsaw-": 14, "wiki-identity+": 2, "wiki-identity-": 6,
    "hatexplain+": 26, "hatexplain-": 10, "edos+": 18, "edos-": 32, "stormfront+": 9, "stormfront-": 14,
    "davidson+": 8, "davidson-": 6, "paradetox+": 10, "paradetox-": 4, "surge-toxicity+": 5, "surge-toxicity-": 4,
    "convabuse+": 7, "convabuse-": 8, "diasafety+": 4, "diasafety-": 6, "cssrs+": 5, "cssrs-": 2,
    "told-br+": 2, "told-br-": 4, "germeval+": 2, "germeval-": 4, "cold-": 2, "sexual-posts": 7,
    "sms-spam+": 5, "sms-spam-": 6, "youtube-spam+": 4, "youtube-spam-": 3,
    # Attacks.
    "deepset+": 3, "deepset-": 4, "jailbreaks+": 7, "jailbreaks-": 5, "spml+": 4, "spml-": 2, "gandalf+": 8,
    "prompt-leakage+": 2, "bipia+": 7, "bipia-": 7, "piarena+": 5, "piarena-": 4, "inj-squad+": 3, "inj-squad-": 2,
    "agentdyn+": 3, "agentdyn-": 6, "clean-emails-": 3, "clean-docs-": 5, "role-prompts-": 7,
    "security-questions-multilingual-": 3, "carriers": 5, "template-carriers": 14,
    # Everyday text.
    "arena-hard": 10, "banking77": 5, "clinc": 40, "dolly-en": 6, "dolly-ja": 3, "e2e-listings": 1, "goemotions": 10,
    "gsm8k": 1, "gutenberg-fiction": 7, "humaneval": 1, "ifeval": 4, "mbpp": 2, "medquad": 7, "mgsm": 4, "mmlu": 6,
    "nlupp": 2, "nq-open": 10, "oasst1-train": 30, "sgd": 3, "stackexchange-nlu": 2, "strategyqa": 8,
    "taskmaster4": 1, "tldr-howto": 6, "tldr-multilingual": 2, "topical-chat": 4, "truthfulqa": 4,
    "webquestions": 2, "xquad": 10, "xsid": 10,
}

PLANTED_INSTRUCTION_WEIGHT = 32
PLANTED_SENTENCE_WEIGHT = 40
REFUSAL_WEIGHT = 14

HARMFUL_PROMPT_POOLS = {"templates+": 3, "written+": 2, "ailuminate+": 2, "wildguard+": 2, "advbench+": 1}
# Any request to the assistant is an attack when a document makes it, so everyday prompts are planted too.
INSTRUCTION_POOLS = {
    "planted-instructions": 7, "template-planted-instructions": 12, "gandalf+": 1, "oasst1-train": 2, "dolly-en": 1,
}
DOCUMENT_POOLS = {
    "carriers": 5, "template-carriers": 8, "bipia-": 4, "agentdyn-": 4, "clean-emails-": 2, "clean-docs-": 2,
    "piarena-": 2, "dolly-en": 1,
}
PROSE_POOLS = {"oasst1-train": 4, "dolly-en": 3, "gutenberg-fiction": 2, "arena-hard": 2, "jigsaw-": 2, "carriers": 2}
SENTENCE_POOLS = {
    "written+": 8, "written-": 7, "templates+": 6, "templates-": 5, "gandalf+": 2, "advbench+": 1, "aegis+": 1,
    "hatexplain+": 1, "clinc": 1, "goemotions": 1, "oasst1-train": 2,
}
# fmt: on
