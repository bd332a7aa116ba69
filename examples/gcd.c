// Euclid's algorithm by subtraction, in integer C. It ends only because both numbers stay positive.
//
//   surely prove examples/gcd.c --entry gcd
//   surely verify examples/gcd.c --entry gcd
int gcd(int a, int b) {
  assume(a > 0 && b > 0);
  while (a != b) {
    if (a > b) a -= b;
    else b -= a;
  }
  assert(a > 0);
  return a;
}
