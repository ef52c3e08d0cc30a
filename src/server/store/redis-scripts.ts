// The store's operations that must be atomic, in Lua.
//
// When Redis is over `maxmemory`, it refuses a script's write only if the script has not written yet. So a script that
// stores something must do so with its first write.

export type ScriptName = 'put' | 'swap' | 'take' | 'probe' | 'putBounded' | 'enqueue' | 'dequeue' | 'evict'

/** The operations on one entry. They rely on a prelude for `read` and `put`. A time to live of 0 deletes the entry. */
const operations = {
  put: `
    put(ARGV[1], ARGV[2])
    return 1`,

  // In Lua, GET returns false for a missing entry. An omitted expected value also becomes false, so the two match.
  swap: `
    if read() ~= (ARGV[3] or false) then return 0 end
    put(ARGV[1], ARGV[2])
    return 1`,

  // This is the algorithm of `takeToken`. It uses Redis's clock, so the clocks of the app's machines need not agree.
  take: `
    local limit, window, spend = tonumber(ARGV[1]), tonumber(ARGV[2]), ARGV[3] == '1'
    local time = redis.call('TIME')
    local now = time[1] * 1000 + math.floor(time[2] / 1000)
    local capacity = limit * window

    local held, at = string.match(read() or '', '^([%d.]+) (%d+)$')
    local owed = held and math.min(tonumber(held), capacity) - math.max(0, now - at) * limit or 0
    local debt = math.max(0, owed) + window
    if debt > capacity then return math.ceil((debt - capacity) / limit) end

    if spend then put(string.format('%.17g %.17g', debt, now), math.ceil(debt / limit)) end
    return 0`,

  // This runs each command that the other operations need, because an ACL may forbid any one of them.
  probe: `
    put('', 1000)
    redis.call('TIME')
    read()
    put('', 0)
    return 1`,
}

// The queue holds the keys that `setBounded` wrote. It is ordered by a counter and not by time, because many writes
// happen in the same millisecond.
const enqueueFunction = `
  local function enqueue(queue, key, ttl, capacity)
    local newest = redis.call('ZRANGE', queue, -1, -1, 'WITHSCORES')[2] or 0
    redis.call('ZADD', queue, newest + 1, key)
    if redis.call('PTTL', queue) < ttl then redis.call('PEXPIRE', queue, ttl) end

    local evicted = redis.call('ZRANGE', queue, 0, -capacity - 1)
    for _, oldest in ipairs(evicted) do redis.call('ZREM', queue, oldest) end
    return evicted
  end
`

// Every write removes the key from the queue. Otherwise `setBounded` could later evict an entry that it did not write.
const singlePrelude = `
  local key, queue = KEYS[1], KEYS[2]
  local function read() return redis.call('GET', key) end
  local function put(value, ttl)
    if tonumber(ttl) > 0 then redis.call('SET', key, value, 'PX', ttl) else redis.call('DEL', key) end
    redis.call('ZREM', queue, key)
  end
`

/** The scripts for a single Redis. Each receives an entry's key, and the key of the queue. */
export const singleScripts: Record<string, string> = {
  ...wrapOperations((body) => singlePrelude + body),

  putBounded: `${singlePrelude}${enqueueFunction}
    put(ARGV[1], ARGV[2])
    for _, oldest in ipairs(enqueue(queue, key, tonumber(ARGV[2]), tonumber(ARGV[3]))) do redis.call('DEL', oldest) end`,
}

/** In a cluster, this starts each value that `setBounded` wrote. No escaped text starts with a quotation mark. */
export const boundedMark = '"'

const clusterPrelude = `
  local key, leftQueue = KEYS[1], 0
  local function isBounded() return redis.call('GETRANGE', key, 0, 0) == '${boundedMark}' end
  local function read()
    local value = redis.call('GET', key)
    if value and isBounded() then return string.sub(value, 2) end
    return value
  end
  local function put(value, ttl)
    if isBounded() then leftQueue = 1 end
    if tonumber(ttl) > 0 then redis.call('SET', key, value, 'PX', ttl) else redis.call('DEL', key) end
  end
`

/**
 * The scripts for a cluster. Each receives one key, because the queue is on another node than most entries. An
 * operation returns its result, and 1 if the caller must remove the entry's key from the queue.
 */
export const clusterScripts: Record<string, string> = {
  ...wrapOperations(
    (body) => `${clusterPrelude}
      local function run() ${body} end
      local result = run()
      return { result, leftQueue }`,
  ),
  enqueue: `${enqueueFunction} return enqueue(KEYS[1], ARGV[1], tonumber(ARGV[2]), tonumber(ARGV[3]))`,
  dequeue: `redis.call('ZREM', KEYS[1], ARGV[1])`,
  evict: `${clusterPrelude} if isBounded() then redis.call('DEL', key) end`,
}

function wrapOperations(wrap: (body: string) => string): Record<string, string> {
  return Object.fromEntries(Object.entries(operations).map(([name, body]) => [name, wrap(body)]))
}
