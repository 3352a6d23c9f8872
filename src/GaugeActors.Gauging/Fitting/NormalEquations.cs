using MathNet.Numerics.LinearAlgebra;

namespace GaugeActors.Gauging.Fitting;

/// <summary>One Gauss-Newton step of a least-squares problem whose rows each touch a few unknowns.</summary>
internal sealed class NormalEquations(int size)
{
    private readonly double[] _matrix = new double[size * size];
    private readonly double[] _gradient = new double[size];
    private readonly int[] _indexes = new int[128];
    private readonly double[] _slopes = new double[128];
    private int _count;

    /// <summary>Adds to the row being built: its value rises by this much for each unit of that unknown.</summary>
    public void Slope(int index, double slope)
    {
        if (slope != 0)
            (_indexes[_count], _slopes[_count++]) = (index, slope);
    }

    /// <summary>Ends the row.</summary>
    /// <param name="residual">The wanted value less the present one.</param>
    /// <param name="weight">One over its variance.</param>
    public void EndRow(double residual, double weight)
    {
        for (var a = 0; a < _count; a++)
        {
            var scaled = _slopes[a] * weight;
            var row = _matrix.AsSpan(_indexes[a] * size, size);
            _gradient[_indexes[a]] += scaled * residual;
            for (var b = 0; b < _count; b++)
                row[_indexes[b]] += scaled * _slopes[b];
        }

        _count = 0;
    }

    /// <summary>The change in the unknowns.</summary>
    /// <param name="trust">For each unknown, the size of step within which the rows are near enough linear.</param>
    public double[] Solve(Func<int, double> trust)
    {
        for (var index = 0; index < size; index++)
            _matrix[index * size + index] += 1 / (trust(index) * trust(index));
        return Matrix<double>.Build.Dense(size, size, _matrix).Cholesky().Solve(Vector<double>.Build.Dense(_gradient)).AsArray();
    }
}
