export function dot(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let sum = 0;
  for (let index = 0; index < first.length; index++) sum += (first[index] ?? 0) * (second[index] ?? 0);
  return sum;
}

export function meanOf(vectors: Float32Array[]): Float32Array {
  const sumAt = (index: number): number => vectors.reduce((sum, vector) => sum + (vector[index] ?? 0), 0);
  return Float32Array.from(vectors[0] ?? [], (_, index) => sumAt(index) / vectors.length);
}

export function unit(vector: Float32Array): Float32Array {
  const length = Math.sqrt(dot(vector, vector)) || 1;
  return vector.map((value) => value / length);
}
