"""Opens field files with VTK and meshio, and prints what they hold as JSON."""

import json
import sys

import meshio
import numpy
from vtkmodules.vtkIOGeometry import vtkTecplotReader
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader


def by_vtk(path):
    is_vtu = path.endswith(".vtu")
    reader = vtkXMLUnstructuredGridReader() if is_vtu else vtkTecplotReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput() if is_vtu else reader.GetOutput().GetBlock(0)
    return [grid.GetNumberOfPoints(), grid.GetNumberOfCells(), grid.GetBounds()[0], grid.GetPointData().GetArray("pressure").GetRange()[1]]


def by_meshio(path):
    mesh = meshio.read(path, "vtu" if path.endswith(".vtu") else "tecplot")
    corners = mesh.points[mesh.cells[0].data]
    x, y = ((corners - corners[:, :1])[:, :, k] for k in (0, 1))
    areas = (x * numpy.roll(y, -1, axis=1) - y * numpy.roll(x, -1, axis=1)).sum(axis=1) / 2
    return [len(mesh.points), len(corners), mesh.points[:, 0].min(), mesh.point_data["pressure"].max(), areas.min()]


print(json.dumps([read(path) for path in sys.argv[1:] for read in (by_vtk, by_meshio)]))
