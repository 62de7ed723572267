/** Maps with up to `limit` calls in flight, and yields in the order given. `map` must not reject. */
export async function* mapInOrder<Item, Result>(
  items: AsyncIterable<Item>,
  limit: number,
  map: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const running: Promise<Result>[] = [];
  try {
    for await (const item of items) {
      running.push(map(item));
      if (running.length >= limit) yield* running.splice(0, 1);
    }
  } catch (error) {
    // What was read before the fault still gets its result.
    yield* running;
    throw error;
  }
  yield* running;
}
