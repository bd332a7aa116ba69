// truth: terminates
int main() {
  int x, y, z;
  if (x >= 2 && y >= 1) while (y < z) {
    y = y * x;
  }
}
