// truth: terminates
int main() {
  int x, y, z;
  if (0 <= x && x <= y && y >= 1) {
    z = x + 1;
    while (z != x) {
      if (z <= y) z = z + 1;
      else z = 0;
    }
  }
}
