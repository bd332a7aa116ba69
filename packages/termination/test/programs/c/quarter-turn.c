// truth: terminates
int main() {
  int x, y, z;
  while (x > 0) {
    z = x;
    x = -y;
    y = z;
  }
}
