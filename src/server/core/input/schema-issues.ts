// Converts the issues of validators. Standard Schema gives an issue only a path and a message, so the rule comes from the
// fields that Zod, Valibot and ArkType add. An issue of any other library has the rule `custom`.
import type { BuiltInRule } from '../../../client/values.ts'
import type { Issue, PathKey } from '../../../contract/codec/invalid.ts'
import type { StandardIssue } from '../options/function-options.ts'

type LibraryIssue = StandardIssue & Record<string, unknown>

/** The `code` of Zod and ArkType, and the `type` of Valibot, for each rule that needs no other field. */
const codesByRule: Partial<Record<BuiltInRule, string>> = {
  required: 'required non_optional non_nullish',
  type: 'invalid_type invalid_union invalid_date not_finite finite domain proto union',
  enum: 'invalid_value invalid_literal invalid_enum_value invalid_union_discriminator picklist literal enum variant value values unit',
  minLength: 'min_length non_empty min_size min_entries min_graphemes minLength',
  maxLength: 'max_length empty max_size max_entries max_graphemes maxLength',
  min: 'min_value gt_value min after',
  max: 'max_value lt_value max before',
  integer: 'integer safe_integer',
  multipleOf: 'not_multiple_of multiple_of divisor',
  pattern: 'regex starts_with ends_with includes pattern',
  format:
    'invalid_format invalid_string email rfc_email url uuid ulid cuid2 nanoid slug ip ipv4 ipv6 mac base64 hexadecimal hex_color credit_card digits decimal emoji iso_date iso_date_time iso_time iso_time_second iso_timestamp iso_week',
  unknownField: 'unrecognized_keys undeclared',
}

const rulesByCode = new Map(
  Object.entries(codesByRule).flatMap(([rule, codes]) => codes.split(' ').map((code) => [code, rule])),
)

/** `input` is the value that the validator was given. */
export function toIssue(issue: StandardIssue, input: unknown): Issue {
  const keys = [...(issue.path ?? [])].map((step) => (typeof step === 'object' ? step.key : step))
  const path = keys.map((key): PathKey => (typeof key === 'number' ? key : String(key)))
  const value = keys.reduce<unknown>((holder, key) => Object(holder)[key], input)
  return { path, message: issue.message, rule: findRule(issue as LibraryIssue, value) }
}

function findRule(issue: LibraryIssue, value: unknown): string {
  // ArkType has a field `rule` too, which holds a bound or a regular expression.
  const own = 'propString' in issue ? undefined : (issue.rule ?? Object(issue.params).rule)
  if (typeof own === 'string') return own

  const rule = findLibraryRule(issue, value)
  return value === undefined && (rule === 'type' || rule === 'enum') ? 'required' : rule
}

function findLibraryRule(issue: LibraryIssue, value: unknown): string {
  const code = String(issue.code ?? issue.type)
  const { length, size = length } = Object(value)
  const suffix = typeof size === 'number' ? 'Length' : ''

  if (code === 'too_small') return `min${suffix}`
  if (code === 'too_big') return `max${suffix}`
  if (code === 'length' || code === 'exactLength')
    return size < Number(issue.requirement ?? issue.rule) ? 'minLength' : 'maxLength'
  if (/^int(eger)?$/.test(String(issue.expected)) || (code === 'divisor' && issue.rule === 1)) return 'integer'
  if (code === 'discriminant') return /^["\d-]/.test(String(issue.expected)) ? 'enum' : 'type'
  if (code === 'pattern' && Object(issue.meta).format) return 'format'
  if (issue.kind === 'schema' && issue.expected === 'never') return 'unknownField'
  if (rulesByCode.get(String(issue.format ?? issue.validation)) === 'pattern') return 'pattern'
  return rulesByCode.get(code) ?? (issue.kind === 'schema' && code !== 'custom' ? 'type' : 'custom')
}
