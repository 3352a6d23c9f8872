namespace GaugeActors.Gauging;

/// <summary>Small positive-definite matrices on the stack, row by row. A library's would be allocated at each step of each pack.</summary>
internal static class SymmetricMatrix
{
    /// <summary>Inverts in place, by Gauss-Jordan elimination. Returns the logarithm of the determinant that it had; NaN if that was not positive.</summary>
    public static double Invert(Span<double> matrix, int size)
    {
        var determinant = 1.0;
        for (var pivot = 0; pivot < size; pivot++)
        {
            var row = matrix.Slice(pivot * size, size);
            var scale = 1 / row[pivot];
            (determinant, row[pivot]) = (row[pivot] > 0 ? determinant * row[pivot] : double.NaN, 1);
            foreach (ref var value in row)
                value *= scale;

            for (var other = 0; other < size; other++)
            {
                var target = matrix.Slice(other * size, size);
                var factor = target[pivot];
                if (other == pivot || factor == 0)
                    continue;

                target[pivot] = 0;
                for (var column = 0; column < target.Length; column++)
                    target[column] -= factor * row[column];
            }
        }

        return Math.Log(determinant);
    }
}
