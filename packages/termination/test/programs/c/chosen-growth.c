// truth: diverges
int main() {
  int x, y;
  while (x > y && x < 2 * y) {
    y = x;
    x = __VERIFIER_nondet_int();
  }
}
