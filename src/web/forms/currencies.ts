/**
 * The currencies that do not have two decimals in ISO 4217. `Intl` is not asked, because its numbers follow everyday
 * use and change between Node versions, which would change the meaning of a stored amount.
 */
const codesByDecimals: [decimals: number, codes: string][] = [
  [0, 'BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX UYI VND VUV XAF XOF XPF'],
  [3, 'BHD IQD JOD KWD LYD OMR TND'],
  [4, 'CLF UYW'],
]

/** Currencies with two decimals that `Intl` does not list in every supported Node version. */
const recentCodes = ['SLE', 'VED', 'XCG', 'ZWG']

let decimalsByCode: Map<string, number> | undefined

/** Returns the number of decimals of a currency, or undefined if the code is not an ISO 4217 code. */
export function findCurrencyDecimals(code: string): number | undefined {
  decimalsByCode ??= new Map([
    ...[...Intl.supportedValuesOf('currency'), ...recentCodes].map((each): [string, number] => [each, 2]),
    ...codesByDecimals.flatMap(([decimals, codes]) =>
      codes.split(' ').map((each): [string, number] => [each, decimals]),
    ),
  ])
  return decimalsByCode.get(code)
}

export function requireCurrencyDecimals(code: string): number {
  const decimals = findCurrencyDecimals(code)
  if (decimals !== undefined) return decimals
  throw new TypeError(`${JSON.stringify(code)} is not a currency. Use an ISO 4217 code in capitals, such as EUR.`)
}
