export const serverUrlForm = "absolute http or https URLs with no query or password, such as 'https://api.example.com'"

/** Whether a value can be an entry of `about.servers`. */
export function isServerUrl(value: unknown): value is string {
  return typeof value === 'string' && /^https?:\/\/[^\s?#@]+$/i.test(value) && URL.canParse(value)
}
