int main() {
  int x, y, z;
  while (x < y) {
    z = (x + y) / 2;
    if (x >= 0) {
      if (__VERIFIER_nondet_int()) x = z + 1;
      else y = z;
    }
    else x = y;
  }
}
