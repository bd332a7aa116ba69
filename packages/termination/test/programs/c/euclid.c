// truth: terminates
int main() {
  int x, y, z;
  if (x > 0 && y > 0) while (y != 0) {
    z = x % y;
    x = y;
    y = z;
  }
}
