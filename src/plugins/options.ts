type OptionRule = readonly [wanted: string, test: (value: unknown) => boolean]

const isPrefix = (value: unknown): boolean => typeof value === 'string' && /^(\/[^/?#:*\s]+)*$/.test(value)

export const booleanRule: OptionRule = ['true or false', (value) => typeof value === 'boolean']
export const prefixRule: OptionRule = ["'' or a path such as '/api', with no slash at its end", isPrefix]
export const pathRule: OptionRule = [
  "a path such as '/api', with no slash at its end",
  (value) => value === '/' || (value !== '' && isPrefix(value)),
]

/**
 * Validates a plugin's options. A type error does not stop an app from starting, so a misspelt option would go
 * unnoticed. `prefix` is the path to a nested object of options.
 */
export function checkOptions<Options extends object>(
  plugin: string,
  options: Options,
  rules: Record<keyof Options, OptionRule>,
  prefix = '',
): void {
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, name))
      throw new TypeError(
        `${plugin}() has no option ${prefix}${name}. The options are: ${Object.keys(rules).join(', ')}.`,
      )

    const [expected, test] = rules[name as keyof Options]
    if (value !== undefined && !test(value)) throw new TypeError(`${plugin}(): ${prefix}${name} must be ${expected}.`)
  }
}
