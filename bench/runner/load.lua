-- Posts a file as JSON, or sends a GET if the file is empty. It counts the replies that differ from a second file, if
-- that is not empty. Further arguments are the names and values of headers. It prints a JSON summary.
local threads = {}

local function read(name)
  local file = assert(io.open(name, "rb"))
  local text = file:read("*a")
  file:close()
  return text
end

function setup(thread)
  table.insert(threads, thread)
end

function init(args)
  local sent = read(args[1])
  if sent ~= "" then
    wrk.method = "POST"
    wrk.headers["Content-Type"] = "application/json"
    wrk.body = sent
  end
  for index = 3, #args, 2 do wrk.headers[args[index]] = args[index + 1] end
  wrong = 0

  -- wrk hands replies to Lua only if `response` exists, which costs time.
  local expected = read(args[2])
  if expected ~= "" then
    response = function(status, _, body)
      if status >= 300 or body ~= expected then wrong = wrong + 1 end
    end
  end
end

function done(summary, latency)
  local errors, wrong = summary.errors, 0
  for _, thread in ipairs(threads) do wrong = wrong + thread:get("wrong") end

  print(string.format(
    '{"calls":%d,"microseconds":%d,"median":%d,"p99":%d,"errors":{"socket":%d,"timeout":%d,"bad status":%d,"wrong reply":%d}}',
    summary.requests, summary.duration, latency:percentile(50), latency:percentile(99),
    errors.connect + errors.read + errors.write, errors.timeout, errors.status, wrong
  ))
end
