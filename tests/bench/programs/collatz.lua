-- LuaJIT has no `//`, and `/` would leave Lua 5.4 with floats, so each gets its own.
local source = [[
local longest, peak, records = 0, 0, 0
local function follow(n)
  local steps, before = 0, peak
  while n > 1 and steps < 1000 do
    if n % 2 == 0 then n = n // 2 else n = 3 * n + 1 end
    if n > peak then peak = n end
    steps = steps + 1
  end
  if steps > longest or peak > before then records = records + steps end
  if steps > longest then longest = steps end
end
for start = 1, 99999 do follow(start) end
print(records)
]]
load(jit and source:gsub("//", "/") or source)()
