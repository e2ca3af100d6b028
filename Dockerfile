# One image for the service and the workers; docker-compose.yml chooses the command.
FROM python:3.13-slim

ENV PYTHONUNBUFFERED=1 PIP_NO_CACHE_DIR=1
WORKDIR /src
COPY pyproject.toml constraints.txt README.md ./
COPY pinfold pinfold
COPY service service
COPY workers workers
RUN pip install --constraint constraints.txt '.[server]' && useradd --create-home pinfold

USER pinfold
WORKDIR /home/pinfold
EXPOSE 8000
CMD ["python", "-m", "pinfold_service"]
