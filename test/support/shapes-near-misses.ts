const strangers = [
  null,
  true,
  false,
  0,
  -1,
  1.5,
  10,
  2 ** 53,
  '',
  'a',
  'abcd',
  'on',
  '12',
  '1.5',
  '(a.b.1',
  'AA=',
  '2023-02-29',
  '2026-02-30T00:00:00Z',
  '2026-12-25T09:30:00+01:00',
  [],
  [null],
  {},
  { a: 1 },
]

/** JSON values that differ from the given one in one place. */
export function nearMisses(json) {
  if (typeof json !== 'object' || json === null) return strangers

  const entries = Object.entries(json)
  const build = (list) => (Array.isArray(json) ? list.map(([, value]) => value) : Object.fromEntries(list))
  return [
    null,
    'a',
    Array.isArray(json) ? {} : [],
    ...[null, 'a', entries[0]?.[1] ?? 0].flatMap((value) =>
      ['extra', '7'].map((key) => build([...entries, [key, value]])),
    ),
    ...entries.flatMap(([key, value], index) => [
      build(entries.toSpliced(index, 1)),
      ...nearMisses(value).map((other) => build(entries.with(index, [key, other]))),
    ]),
  ]
}
