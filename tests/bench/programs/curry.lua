-- A function is curried only where the Flecha program applies it in part.
local function add(a, b) return a + b end
local function times(a, b) return a * b % 10007 end
local function constant(n) return function() return n end end
local function both(op, f, g) return function(x) return op(f(x), g(x)) end end
local function compose(f, g) return function(x) return f(g(x)) end end
local function translate(e)
  local tag = e[1]
  if tag == "X" then return function(x) return x end end
  if tag == "Number" then return constant(e[2]) end
  if tag == "Sum" then return both(add, translate(e[2]), translate(e[3])) end
  return both(times, translate(e[2]), translate(e[3]))
end
local X = { "X" }
local function horner(n)
  if n == 0 then return { "Number", 1 } end
  return { "Sum", { "Product", horner(n - 1), X }, { "Number", n } }
end
local function again(k, f, x)
  if k == 0 then return x end
  return again(k - 1, f, f(x))
end
local function rounds(k, total)
  if k == 0 then return total end
  local f = compose(translate(horner(20)), function(b) return add(k, b) end)
  return rounds(k - 1, total + again(10, f, k))
end
print(rounds(10000, 0))
