"""The classifier for harm, prompt injection and jailbreaks."""
