function digitsOf(value: string): number[] {
  return Array.from(value.replace(/\D/g, ''), Number);
}

function weightedSum(digits: number[], weightAt: (index: number) => number): number {
  return digits.reduce((sum, digit, index) => sum + digit * weightAt(index), 0);
}

export function passesLuhn(value: string): boolean {
  const doubled = digitsOf(value)
    .reverse()
    .map((digit, index) => (index % 2 === 0 ? digit : digit * 2 - (digit > 4 ? 9 : 0)));
  return weightedSum(doubled, () => 1) % 10 === 0;
}

/** ISO 13616: with the first four characters moved to the end, the number leaves 1 when divided by 97. */
export function passesIbanCheck(iban: string): boolean {
  let remainder = 0;
  for (const character of iban.slice(4) + iban.slice(0, 4)) {
    remainder = Number(`${remainder}${Number.parseInt(character, 36)}`) % 97;
  }
  return remainder === 1;
}

export function isBrazilianCpf(value: string): boolean {
  const digits = digitsOf(value);
  return [9, 10].every((length) => {
    const sum = weightedSum(digits.slice(0, length), (index) => length + 1 - index);
    return ((sum * 10) % 11) % 10 === digits[length];
  });
}

/** A DNI, or an NIE, whose first letter stands for a digit. */
export function isSpanishId(value: string): boolean {
  const number = value.replace(/^[XYZ]/, (letter) => String('XYZ'.indexOf(letter))).replace(/\D/g, '');
  return 'TRWAGMYFPDXBNJZSQVHLCKE'[Number(number) % 23] === value.at(-1);
}

export function isChineseResidentId(value: string): boolean {
  const sum = weightedSum(digitsOf(value.slice(0, 17)), (index) => 2 ** (17 - index) % 11);
  return '10X98765432'[sum % 11] === value.at(-1)?.toUpperCase();
}

export function isFrenchNir(value: string): boolean {
  const digits = value.replace(/\D/g, '');
  return 97 - (Number(digits.slice(0, 13)) % 97) === Number(digits.slice(13));
}
