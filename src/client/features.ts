// A generated client sets a flag to `false` if its API does not use the feature, and a bundler then removes that code.
// esbuild inlines only the constants at the start of a file, so a generated client declares these flags first.
export const usesStreams: boolean = true
export const usesFiles: boolean = true
export const usesCsrfToken: boolean = true
export const usesNamedArguments: boolean = true
export const sendsBytes: boolean = true
export const sendsCollections: boolean = true
export const restoresValues: boolean = true
export const restoresFailures: boolean = true
export const restoresBigints: boolean = true
export const restoresUrls: boolean = true
export const restoresBytes: boolean = true
export const restoresCollections: boolean = true
export const restoresTuples: boolean = true
export const restoresUnions: boolean = true
