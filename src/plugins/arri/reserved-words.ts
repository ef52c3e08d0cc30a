// The names that Arri's generators, as of 0.84, write into code that cannot compile. Keywords that they escape are not
// listed. All but the names of types are in camel case.

function splitList(text: string): string[] {
  return text.trim().split(/\s+/)
}

/** Generated code refers to these types, so a type of the app with the same name would hide one. */
export const reservedTypeNames: string[] = splitList(`
  Any Array BigInt Bool Boolean Box Byte ByteArray Char Client Clone Comparable Data Date DateTime Deprecated Dictionary
  Double Duration Err Error EventSource Exception Factory Fetch FixedOffset Float Float32 Float64 Function Future HashMap
  HeaderMap HttpClient HttpMethod HttpResponse Instant Int Int8 Int16 Int32 Int64 Json JsonArray JsonElement JsonNull
  JsonObject JsonPrimitive List Long Map MapEntry Never None Number Object Ok Option Pair Promise Protocol Record Request
  Result Self Short Some SseEvent SseOptions String Type Unit Vec Void`)

/** Every Dart object has these members. */
const dartMembers = splitList('hashCode noSuchMethod runtimeType toString')

/** Rust has no raw form of these keywords. */
const rustKeywords = splitList('crate self super')

/** Swift's generator does not escape a keyword in an enum. */
const swiftKeywords = splitList(`
  as associatedtype break case catch class continue default defer deinit do else enum extension fallthrough false
  fileprivate for func guard if import in init inout internal is let nil operator precedencegroup private protocol public
  repeat rethrows return self static struct subscript super switch throw throws true try typealias var where while`)

export const reservedEnumMembers: Set<string> = new Set([
  ...swiftKeywords,
  ...dartMembers,
  ...splitList('compareTo fromString index input int name serialValue values'),
])

export const reservedProperties: Set<string> = new Set([
  ...rustKeywords,
  ...dartMembers,
  ...splitList('bool copyWith double dynamic int json override props toJson toJsonString toUrlQueryParams'),
])

/** Generators collect procedures in plain objects, so the members of `Object.prototype` are in the way too. */
export const reservedKeys: Set<string> = new Set([
  ...rustKeywords,
  ...dartMembers,
  ...Object.getOwnPropertyNames(Object.prototype),
  ...splitList('http int updateHeaders'),
])

/** Dart's generator escapes a keyword in the name of a group, but not in the name of a procedure. */
export const dartKeywords: Set<string> = new Set(
  splitList(`
    assert break case catch class const continue default do else enum extends false final finally for if in is new null
    rethrow return super switch this throw true try var void while with`),
)
