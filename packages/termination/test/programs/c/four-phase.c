// truth: terminates
int main() {
  int x, y, z, w;
  while (x > 0) {
    x = x + y;
    y = y + z;
    z = z + w;
    w = w - 1;
  }
}
