// Calls that each kind of snippet must make exactly: the function, its input as JSON, and the arguments that it gets.
const awkward = [
  'it\'s "$(touch made)" `touch made` $HOME \\ !! ; & | > made',
  '@/etc/hostname',
  'two\nlines\u001b[201~\u007f\u009b\u2028 é 😀 ${made} */',
  '""" {x} \\N{DASH} \\u0041 \u202e \u{e0041} </script>',
]

export const cases = [
  ...awkward.flatMap((text) => ['kinds.text', 'kinds.lookUp', 'kinds.form'].map((name) => [name, { text }, [text]])),
  ...['a/b?c#d', '..', "'"].map((id) => ['products.rename', { id, title: 'Tent' }, [id, 'Tent']]),
  ['kinds.anything', { value: [null, true, 1e21, '\ud800'] }, [[null, true, 1e21, '\ud800']]],
  ['kinds.anything', { value: [null, true, { None: false }] }, [[null, true, { None: false }]]],
  ['products.find', { id: 7 }, [7]],
  ['products.find', { id: '7' }, ['7']],
  ['kinds.counts', JSON.parse('{"a b": 1, "it\'s": 2}'), [{ 'a b': 1, "it's": 2 }]],
  [
    'kinds.all',
    { big: '12345678901234567890', set: ['2026-12-24T00:00:00Z'], map: [['a', 'https://example.com/']], bytes: 'AQI=' },
    [
      12345678901234567890n,
      new Set([new Date('2026-12-24')]),
      new Map([['a', new URL('https://example.com/')]]),
      Uint8Array.of(1, 2),
    ],
  ],
]
