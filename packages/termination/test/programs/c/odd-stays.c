// truth: diverges
int main() {
  int x;
  x = 1;
  while (x != 0) {
    if (__VERIFIER_nondet_int()) x = x + 2;
    else x = x - 2;
  }
}
