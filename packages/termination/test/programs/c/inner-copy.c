// truth: terminates
int main() {
  int x, y, z;
  while (x > 0) {
    y = x;
    z = 0;
    while (y > 0) {
      y = y - 1;
      z = z + 1;
    }
    x = z - 1;
  }
}
