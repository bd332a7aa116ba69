// truth: diverges
int main() {
  int x, y, z;
  while (x < y) {
    z = (x + y) / 2;
    if (__VERIFIER_nondet_int()) x = z;
    else y = z;
  }
}
